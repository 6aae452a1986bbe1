"""What releases have offered to programs and links. `offers.json` only ever grows."""
