// Package search is a test: it tries every way in which a few faults can strike a
// room and two units through a start, a change and a stop; likewise with a screen beside them, and with a move to another
// room. It drives the real state machines in package sim's world, so there is no model to drift from the code.
package search
