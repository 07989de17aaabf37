package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"antiphase/internal/host/vault"
	"antiphase/internal/practice"
	"antiphase/internal/record"
	"antiphase/internal/record/report"
	"antiphase/internal/server/account"
)

func newReport() *cobra.Command {
	var output, format, tag, parts string
	var dialect report.Dialect
	cmd := &cobra.Command{
		Use:   "report RECORD",
		Short: "Turn a session record into a printable page or a spreadsheet",
		Long: `Turn a session record into a self-contained HTML page, or into CSV.
RECORD is a .jsonl file, or a data folder, which stands for its newest record.`,
		Example: "  antiphase report session.jsonl -o session.html\n  antiphase report session.jsonl -o session.csv",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			language, err := report.LanguageOf(tag)
			if err != nil {
				return usagef("--language: %v", err)
			}
			without, err := report.PartsOf(parts)
			if err != nil {
				return usagef("--without: %v", err)
			}
			form, err := reportForm(language, without, format, output, dialect)
			if err != nil {
				return err
			}
			return writeReport(cmd, form, args[0], output)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `file` to write (default: standard output)")
	cmd.Flags().StringVar(&format, "format", "", "html, csv, or text for the summary (default: by the file's ending, else html)")
	cmd.Flags().StringVar(&tag, "language", "en", "en, de or es, for the page and the summary; CSV is the same in each")
	cmd.Flags().String("passphrase-file", "", "a `file` with the passphrase or recovery key of a protected record (default: ask, or read standard input)")
	cmd.Flags().StringVar(&parts, "without", "", "`parts` to leave out of the summary, such as client,notes")
	cmd.Flags().BoolVar(&dialect.Semicolons, "semicolon", false, "CSV for a spreadsheet that expects semicolons and decimal commas")
	cmd.Flags().BoolVar(&dialect.Literal, "literal", false, "CSV in which a spreadsheet takes no note, such as 7/10, for a date or a number")
	return cmd
}

func reportForm(language report.Language, without []report.Part, format, output string, dialect report.Dialect) (report.Form, error) {
	format, ending := strings.ToLower(format), strings.ToLower(filepath.Ext(output))
	forCSV := dialect != report.Dialect{}
	switch csv := format == "csv" || format == "" && (ending == ".csv" || forCSV && !strings.HasPrefix(ending, ".htm")); {
	case !forCSV && (format == "text" || format == "" && ending == ".txt"):
		return language.Summary(without), nil
	case without != nil:
		return nil, usagef("--without is for the summary, as in -o summary.txt")
	case format != "" && format != "html" && format != "csv", ending == ".pdf", ending == ".xlsx":
		return nil, usagef("a report is html, csv or text, not %q; for a PDF, print the HTML page from a browser", cmp.Or(format, ending))
	case csv:
		return report.AsCSV(dialect), nil
	case dialect.Semicolons:
		return nil, usagef("--semicolon is for CSV")
	case dialect.Literal:
		return nil, usagef("--literal is for CSV")
	case (output == "" || output == "-") && format == "" && term.IsTerminal(int(os.Stdout.Fd())):
		return nil, usagef("say where the page should go, such as -o session.html")
	}
	return language.HTML, nil
}

func writeReport(cmd *cobra.Command, form report.Form, given, output string) error {
	path, err := report.Locate(given, account.FolderOf(given, account.Owner))
	if err != nil {
		return err
	}
	rec, err := record.ReadFile(path)
	if errors.Is(err, vault.ErrNoKey) {
		rec, err = readProtected(cmd, path, err)
	}
	if err != nil {
		return err
	}
	if path != given {
		cmd.PrintErrf("Took %q, begun last: %s\n", path, rec.Started.Format("2006-01-02 15:04"))
	}
	if damage := rec.Damage(); damage != nil {
		cmd.PrintErrf("%q: %s\n", path, damage)
	}
	if output == "" || output == "-" {
		return form(cmd.OutOrStdout(), rec)
	}
	return form.WriteFile(output, rec)
}

// readProtected reads a record with the key of the therapist's folder that it lies in.
func readProtected(cmd *cobra.Command, path string, sealed error) (*record.Record, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	p := practice.NewDirectory(practice.Config{ReadOnly: true, FolderOf: func(string) vault.Folder { return vault.At(filepath.Dir(filepath.Dir(path))) }}).Of("")
	if err := new(secrets).unlock(cmd, "passphrase-file", p, ""); err != nil {
		return nil, err
	}
	if !p.Protection().Protected {
		return nil, fmt.Errorf("%w; name it where it lies in the data folder, or export it from the console", sealed)
	}
	id := strings.TrimSuffix(filepath.Base(path), ".jsonl")
	rec, err := p.Read(id)
	if err == nil {
		p.Log(practice.Exported, id)
	}
	return rec, err
}
