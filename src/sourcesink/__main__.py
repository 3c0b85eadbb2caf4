from sourcesink.cli import main

main()
