package pages

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"image/png"
	"io/fs"
	"path"
	"strconv"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
)

// The console's Help is the therapist's part of the manual. Its addresses are relative, as a proxy may add a path.

const (
	helpSource   = "therapists"
	helpContents = "README.md"
	helpPage     = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s · Antiphase</title>
<link rel="icon" href="../shared/icon.svg">
<link rel="stylesheet" href="../shared/tokens.css">
<link rel="stylesheet" href="../shared/base.css">
<link rel="stylesheet" href="help.css">
<script type="module" src="main.js"></script>
%s<main>
%s</main>
</html>
`
	helpNav = `<nav><a href="index.html">All help pages</a></nav>` + "\n"
)

// helpAddress returns where, below help/, a page or a picture is served.
func helpAddress(name string) string {
	if name == helpContents {
		return "index.html"
	}
	if page, isPage := strings.CutSuffix(name, ".md"); isPage {
		return page + ".html"
	}
	return name
}

// helpFile returns a picture as it is, and a page as HTML.
func helpFile(files fs.FS, name string) ([]byte, error) {
	source, err := fs.ReadFile(files, name)
	if err != nil || path.Ext(name) != ".md" {
		return source, err
	}
	// It has no tables: a phone could not show them, and their extension costs every process memory, a unit's too.
	markdown := goldmark.New(goldmark.WithParserOptions(parser.WithAutoHeadingID()))
	page := markdown.Parser().Parse(text.NewReader(source))
	title, ok := page.FirstChild().(*ast.Heading)
	if !ok {
		return nil, fmt.Errorf("%s does not begin with a heading", name)
	}
	var body bytes.Buffer
	err = errors.Join(adapt(files, page), markdown.Renderer().Render(&body, source, page))
	nav := helpNav
	if name == helpContents {
		nav = ""
	}
	return fmt.Appendf(nil, helpPage, html.EscapeString(string(title.Lines().Value(source))), nav, body.Bytes()), err
}

// adapt fits the links and pictures below a node to being served.
func adapt(files fs.FS, parent ast.Node) (err error) {
	for node := parent.FirstChild(); node != nil; {
		next := node.NextSibling()
		err = errors.Join(err, adapt(files, node))
		switch node := node.(type) {
		case *ast.Link:
			relink(node)
		case *ast.Image:
			err = errors.Join(err, measure(files, node))
		}
		node = next
	}
	return err
}

// relink leaves only the words of a link to another part of the manual, which is not served.
func relink(link *ast.Link) {
	file, heading, hasHeading := strings.Cut(string(link.Destination), "#")
	if parent := link.Parent(); strings.HasPrefix(file, "../") {
		for link.HasChildren() {
			parent.InsertBefore(parent, link, link.FirstChild())
		}
		parent.RemoveChild(parent, link)
		return
	}
	link.Destination = []byte(helpAddress(file))
	if hasHeading {
		link.Destination = append(link.Destination, "#"+heading...)
	}
}

// measure states a picture's size, so that a heading that was linked to stays in place while pictures arrive.
func measure(files fs.FS, picture *ast.Image) error {
	content, err := fs.ReadFile(files, string(picture.Destination))
	if err != nil {
		return err
	}
	size, err := png.DecodeConfig(bytes.NewReader(content))
	if err != nil {
		return fmt.Errorf("%s: %w", picture.Destination, err)
	}
	picture.SetAttributeString("width", strconv.Itoa(size.Width))
	picture.SetAttributeString("height", strconv.Itoa(size.Height))
	return nil
}
