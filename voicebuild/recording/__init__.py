"""Recording a corpus in a browser: the script, the takes, their checks and the page."""
