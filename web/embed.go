// Package web holds the console and the device page.
package web

import "embed"

// Files holds the pages' sources, as they are served.
//
//go:embed console device play shared
var Files embed.FS
