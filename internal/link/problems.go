package link

import "antiphase/internal/host/problem"

// What a console may have to show, in its own language.
var (
	errIdentity    = problem.Define("link.identity", "", "malformed identity")
	errStoreKey    = problem.Define("link.storeKey", "", "cannot store the key: %w; choose a writable folder with --data")
	errTwoRooms    = problem.Define("link.twoRooms", "", "the other device is a room too: pair a room with a unit")
	errSameZone    = problem.Define("link.sameZone", "", "both units are set to %s: change --zone on one, or leave it out")
	errKeyGiven    = problem.Define("link.keyGiven", "", "this unit has its key from --key: start it without that flag to pair it")
	errPaired      = problem.Define("link.paired", "", "this unit is paired already: stop it and run `antiphase unpair` first")
	errNobodyPairs = problem.Define("link.nobodyPairs", "", "no other device began pairing within %.0f s: start pairing on both, close together")
	errOwnAddress  = problem.Define("link.ownAddress", "", "%s is this device's own address: give the other device's with --peer")
	errFull        = problem.Define("link.full", "", "the device at %s has no free place: a unit keeps one peer and a room %d; switch one of them off")
	errVersion     = problem.Define("link.version", "", "the device at %s speaks link version %d and this one version %d: install the same release of Antiphase on both")
	errNoKey       = problem.Define("link.noKey", "", "the device at %s has a key and this one has none: give both the same key file with --key, or run `antiphase unpair` there and pair them")
	errWrongKey    = problem.Define("link.wrongKey", "", "wrong key: the device at %s does not have this one's key; copy one key file to both, or run `antiphase unpair` on both and pair them again")
)
