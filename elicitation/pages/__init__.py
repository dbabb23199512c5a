"""The pages for accounts, studies, the panel and the experts themselves."""
