package pages

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

// Each round trip costs a remote client up to half a second. So a page's script comes with all that it imports,
// as does each of its languages, and its style sheets come as one. Every module can still be fetched by itself.

// sheetsName is what a page's folder calls that one sheet.
const sheetsName = "all.css"

// iconName is the icon, which is written into each page.
const iconName = "shared/icon.svg"

var (
	entryPoint = regexp.MustCompile(`^\w+/main\.js$|^shared/buzzers\.js$|^shared/text/\w+\.\w+\.js$`)
	sheetLink  = regexp.MustCompile(`<link rel="stylesheet" href="([^"]+)" ?/?>\s*`)
)

// built returns a file as it is served. It takes out spaces, comments and long local names,
// but rewrites no syntax, so what tools/browsers has checked is what browsers get.
func built(files fs.FS, name string) ([]byte, error) {
	folder, base := path.Split(name)
	if base == sheetsName {
		return sheetsOf(files, folder+"index.html")
	}
	source, err := fs.ReadFile(files, name)
	switch {
	case err != nil, name == "device/unstarted.js": // which must stay ES5
	case base == "index.html":
		return pageOf(files, name, source)
	case entryPoint.MatchString(name):
		return bundled(files, name, false)
	case path.Ext(name) == ".js":
		return minified(source, api.LoaderJS)
	case path.Ext(name) == ".css":
		return minified(source, api.LoaderCSS)
	}
	return source, err
}

func pageOf(files fs.FS, name string, markup []byte) ([]byte, error) {
	icon, err := fs.ReadFile(files, iconName)
	if err != nil {
		return nil, err
	}
	markup = bytes.Replace(markup, []byte(iconName), []byte("data:image/svg+xml;base64,"+base64.StdEncoding.EncodeToString(icon)), 1)
	if name != clientPage {
		return replaceSheets(markup, []byte(`<link rel="stylesheet" href="`+path.Join(path.Dir(name), sheetsName)+`">`)), nil
	}
	sheet, err := sheetsOf(files, name)
	if err != nil {
		return nil, err
	}
	return whole(files, markup, sheet)
}

// replaceSheets puts one element in the place of all links to sheets.
func replaceSheets(markup, element []byte) []byte {
	return sheetLink.ReplaceAllFunc(markup, func([]byte) (first []byte) { first, element = element, nil; return first })
}

func sheetsOf(files fs.FS, page string) ([]byte, error) {
	markup, err := fs.ReadFile(files, page)
	var all []byte
	for _, link := range sheetLink.FindAllSubmatch(markup, -1) {
		sheet, unread := fs.ReadFile(files, string(link[1]))
		all, err = append(all, sheet...), errors.Join(err, unread)
	}
	if err != nil {
		return nil, err
	}
	return minified(all, api.LoaderCSS)
}

func minified(source []byte, loader api.Loader) ([]byte, error) {
	result := api.Transform(string(source), api.TransformOptions{Loader: loader, MinifyWhitespace: true, MinifyIdentifiers: true, Charset: api.CharsetUTF8})
	return result.Code, firstOf(result.Errors)
}

// bundled gives every module the entry point's import.meta.url, also when it is to be written into a page.
// So an address made from that must begin with "../", and import() must be given a whole one.
func bundled(files fs.FS, name string, inPage bool) ([]byte, error) {
	embedded := api.Plugin{Name: "embedded", Setup: func(build api.PluginBuild) {
		build.OnResolve(api.OnResolveOptions{Filter: "."}, func(in api.OnResolveArgs) (api.OnResolveResult, error) {
			return api.OnResolveResult{Namespace: "web", Path: path.Join(path.Dir(in.Importer), in.Path)}, nil
		})
		build.OnLoad(api.OnLoadOptions{Filter: "."}, func(in api.OnLoadArgs) (api.OnLoadResult, error) {
			source, err := fs.ReadFile(files, in.Path)
			return api.OnLoadResult{Contents: new(string(source))}, err
		})
	}}
	options := api.BuildOptions{
		EntryPoints: []string{name}, Bundle: true, Format: api.FormatESModule, Plugins: []api.Plugin{embedded},
		MinifyWhitespace: true, MinifyIdentifiers: true, Charset: api.CharsetUTF8, LogLevel: api.LogLevelSilent,
	}
	if inPage {
		options.Define = map[string]string{"import.meta.url": "entryPointURL"}
		options.Banner = map[string]string{"js": fmt.Sprintf("const entryPointURL=new URL(%q,location.href).href;", name)}
	}
	result := api.Build(options)
	if err := firstOf(result.Errors); err != nil {
		return nil, err
	}
	return result.OutputFiles[0].Contents, nil
}

func firstOf(messages []api.Message) error {
	if len(messages) == 0 {
		return nil
	}
	return fmt.Errorf("%s", strings.TrimSpace(api.FormatMessages(messages[:1], api.FormatMessagesOptions{})[0]))
}
