"""Fine-tuning: learn a house style on top of a base that stays as it is."""
