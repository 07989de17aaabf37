//go:build !unix

package vault

import (
	"io/fs"
	"os"
)

// Here a new file inherits its folder's access list, so there is nothing to hand over.

func handOver(*os.File, string) {}

func handOverEmpty(string) {}

// CheckOwner finds nothing wrong on this system.
func CheckOwner(string) error { return nil }

func numberOf(fs.FileInfo) uint64 { return 0 }
