"""The written proofs: facts and obligations. The prover that checks them is `engines.smt`."""
