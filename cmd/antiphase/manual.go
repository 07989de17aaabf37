package main

import (
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
)

func newManual() *cobra.Command {
	return &cobra.Command{
		Use:    "manual FOLDER",
		Short:  "Write the man pages into a folder",
		Hidden: true, // it is for those who make packages
		Args:   cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := os.MkdirAll(args[0], 0o755); err != nil {
				return err
			}
			keepLayout(cmd.Root())
			return doc.GenManTree(cmd.Root(), &doc.GenManHeader{Source: "Antiphase " + version, Manual: "Antiphase manual"}, args[0])
		},
	}
}

// keepLayout turns the tables of a help text into Markdown's literal
// blocks, since cobra reads the text as Markdown and would run their rows together.
func keepLayout(cmd *cobra.Command) {
	cmd.DisableAutoGenTag = true
	paragraphs := strings.Split(cmd.Long, "\n\n")
	for i, paragraph := range paragraphs {
		if strings.Contains(paragraph, "  ") {
			paragraphs[i] = "```\n" + strings.TrimRight(paragraph, "\n") + "\n```"
		}
	}
	cmd.Long = strings.Join(paragraphs, "\n\n")
	for _, child := range cmd.Commands() {
		keepLayout(child)
	}
}
