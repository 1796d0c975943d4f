"""The `engine models` command."""

from engine.support.resources import shipped_models

# The first model listed for each job is the one that the README uses to introduce that job.
JOBS = {
    "budget": "eurachem-a1-cadmium gum-h1-end-gauge gum-h2-impedance hildebrand-method-1 "
    "hildebrand-method-2 hildebrand-method-2-chained hildebrand-method-3",
    "spreadsheet": "spreadsheet-budget",
    "lists": "natural-gas",
    "certificate": "pressure-gauge force-gauge multimeter pipette-calibration weighing-scale "
    "weights-abba",
    "testing lab": "nordtest-ammonium gum-h5-zener",
    "curve": "sulfur-in-diesel elisa gum-6-standard-addition gum-h3-thermometer sulfur-four-fits",
    "metering": "tank-net-volume custody-transfer orifice-meter reference-formulas",
    "CI": "ash-in-flour",
}


def models() -> None:
    """List the shipped models, grouped by job.

    \b
    Example:
      engine models
      engine init pressure-gauge
    """
    import yaml

    shipped = shipped_models()
    width, job_width = (max(map(len, names)) for names in (shipped, JOBS))
    for job, names in JOBS.items():
        for name in names.split():  # the name comes first, so that scripts can pick it out
            title = yaml.safe_load(shipped[name].read_bytes())["title"]
            print(f"{name:{width}}  {job:{job_width}}  {title}")
