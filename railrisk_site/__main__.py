from railrisk_site.cli import main

main()
