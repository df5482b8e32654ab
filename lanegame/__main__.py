from lanegame.cli import main

main(prog_name="lanegame")
