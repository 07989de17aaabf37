//go:build !windows

package held

import "os"

var rename = os.Rename
