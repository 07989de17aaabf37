// Package web holds the console and the device page.
package web

import "embed"

// Files holds the pages' sources. The server bundles them as it serves them, so there is no build step.
//
//go:embed console device help play shared
var Files embed.FS
