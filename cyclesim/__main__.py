from cyclesim.cli import main

main(prog_name="cyclesim")
