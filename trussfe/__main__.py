from trussfe.cli import main

main()
