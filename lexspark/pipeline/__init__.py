"""Settings, the stages and what each needs, and the run folder."""
