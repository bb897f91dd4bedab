"""Work that computes a case many times: goal seeking, sensitivities, batches and the rules' examples."""
