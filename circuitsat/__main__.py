from circuitsat.cli.main import run

run()
