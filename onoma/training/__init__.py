"""All that learns, from a recipe to a bundle. Only this package needs PyTorch."""
