"""What `panel serve app` runs for each visitor."""

from swarm_lab.serving.page import serve_page

serve_page()
