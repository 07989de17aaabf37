//go:build !unix

package unit

// handleJobControl has nothing to do where there is no job control.
func (u *Unit) handleJobControl() (undo func()) { return func() {} }
