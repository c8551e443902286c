from restropy.cli.main import main

main()
