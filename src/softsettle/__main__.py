from softsettle.cli import main

main()
