"""What a target is asked, and the findings and diagnoses that its answers give."""
