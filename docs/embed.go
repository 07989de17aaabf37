// Package docs holds the part of the manual that the console's Help shows.
package docs

import "embed"

// Files holds the folder of the therapist's pages, with their pictures.
//
//go:embed therapists
var Files embed.FS
