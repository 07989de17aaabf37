//go:build !linux

package main

import "log"

func main() { log.Fatal("the trial runs on Linux only: it reads memory use from /proc") }
