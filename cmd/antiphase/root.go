package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

func newRoot() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "antiphase",
		Short: "Bilateral stimulation on separate devices that share a clock",
		Long: "Bilateral stimulation for EMDR: a buzz, a tone or a moving dot that alternates left and right.\n" +
			"With no command, Antiphase opens the therapist's console in your browser.",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	addVersion(root)
	addGroup(root, "Sessions and records:", newServe(), newReport(), newBackup(), newRestore(), newToken())
	addGroup(root, "Hand-held units:", newPulser(), newUnit(), newDemo(), newDoctor(), newKeygen(), newUnpair(), newTune(), newCoast())
	addGroup(root, "Timing:", newSim(), newReplay())
	root.AddCommand(newManual())
	explainArguments(root)

	// The root takes all of serve's flags, which would push its commands off the screen.
	const flags = "{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}"
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), flags, "{{if .HasParent}}"+flags+"{{else}}"+
		"  --version   "+versionHelp+"\n  and every flag of serve: see antiphase serve --help{{end}}", 1))
	return serving(root)
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
	}
	root.AddCommand(commands...)
}

// explainArguments replaces cobra's "accepts 1 arg(s), received 0" by what the command's usage line calls for.
func explainArguments(parent *cobra.Command) {
	for _, cmd := range parent.Commands() {
		if cmd.HasSubCommands() {
			explainArguments(cmd)
			continue
		}
		check := cmd.Args
		if check == nil {
			continue
		}
		cmd.Args = func(cmd *cobra.Command, args []string) error {
			name := strings.TrimPrefix(cmd.CommandPath(), "antiphase ")
			switch _, wanted, _ := strings.Cut(cmd.Use, " "); {
			case check(cmd, args) == nil:
				return nil
			case wanted == "":
				return fmt.Errorf("%s takes no argument, and was given %q", name, args[0])
			case len(args) == 0:
				example, _, _ := strings.Cut(strings.TrimSpace(cmd.Example), "\n")
				if example != "" {
					example = ", as in: " + example
				}
				return fmt.Errorf("%s needs a %s%s", name, wanted, example)
			default:
				return fmt.Errorf("%s takes one %s, and was given %d; put quotes around one that has spaces", name, wanted, len(args))
			}
		}
	}
}
