"""From sights as taken to their means: faces, repeats, the prism constant, roles and accuracies."""
