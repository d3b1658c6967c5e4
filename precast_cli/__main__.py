from precast_cli.cli import main

main(prog_name="precast")
