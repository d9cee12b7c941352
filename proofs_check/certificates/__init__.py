"""Proofs that Coq checks. Nothing here has to be trusted, except by one who does not read the `Claim.v` it writes."""
