package typed

import "antiphase/internal/host/problem"

// What a console may have to show, in its own language.
var (
	errLimit       = problem.Define("typed.limit", "", "%w: the limit is %s; check that this is the right file")
	errEncoding    = problem.Define("typed.encoding", "", "line %d is not UTF-8 or UTF-16 text: save the file as UTF-8")
	errIn          = problem.Define("typed.in", "", "%s: %w")
	errTwice       = problem.Define("typed.twice", "", "%s is given twice: keep one")
	errSame        = problem.Define("typed.same", "", "%s and %s set the same thing: keep one")
	errEndByHand   = problem.Define("typed.endByHand", "", "%w; for a set that runs until it is stopped, use end=hand")
	errNotNumberOf = problem.Define("typed.notNumberOf", "", "%s is not a number of %s")
	errNotWhole    = problem.Define("typed.notWhole", "", "%s is not a whole number")
	errNoUnit      = problem.Define("typed.noUnit", "", "%s needs a unit, such as s or min")
	errNotDuration = problem.Define("typed.notDuration", "", "%s is not a length of time such as 500 ms, 90 s or 20 min")
	errMissing     = problem.Define("typed.missing", "", "the value is missing")
	errNotPlain    = problem.Define("typed.notPlain", "", "%s is not a plain number: write it with at most one decimal mark and no thousands separator")
	errAmbiguous   = problem.Define("typed.ambiguous", "", "%s could mean %g or %.0f: write one of those")
	errNotNumber   = problem.Define("typed.notNumber", "", "%s is not a number")
)
