"""What knows no tab: cards, frames, jobs and general widgets."""
