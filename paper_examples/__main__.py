from paper_examples import PAPERS
from paper_examples.table import main

main(obj=PAPERS, prog_name="python -m paper_examples")
