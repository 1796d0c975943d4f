"""engine models"""

from engine.resources import shipped_models


def models() -> None:
    """List the shipped models.

    \b
    Example:
      engine models
      engine evaluate gum-h1-end-gauge
    """
    import yaml

    shipped = shipped_models()
    width = max(map(len, shipped))
    for name, path in shipped.items():
        print(f"{name:{width}}  {yaml.safe_load(path.read_bytes())['title']}")
