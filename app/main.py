"""What `panel serve app` runs for each visitor."""

from swarm_lab.page import TITLE, page

page().servable(title=TITLE, location=False)
