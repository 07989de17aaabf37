// Package pages serves the built-in pages, minified and compressed.
package pages

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"sync"
	"time"

	"github.com/evanw/esbuild/pkg/api"
)

// contentTypes is ours because on Windows the system's table can call a script
// text/plain, which browsers refuse to run. Other files are not served.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8",
	".json": "application/json", ".svg": "image/svg+xml", ".png": "image/png",
}

// asset is one file of the pages, minified and compressed when first asked for.
type asset struct {
	plain, zipped []byte
	tag           string
}

func newAsset(files fs.FS, name string) asset {
	plain, _ := fs.ReadFile(files, name) // it was just listed, and is embedded
	plain = minified(name, plain)
	var zipped bytes.Buffer
	z, _ := gzip.NewWriterLevel(&zipped, gzip.BestCompression)
	_, _ = z.Write(plain)
	_ = z.Close()
	return asset{plain: plain, zipped: zipped.Bytes(), tag: fmt.Sprintf(`W/"%.8x"`, sha256.Sum256(plain))}
}

// minified takes spaces, comments and long local names out of a script or a style sheet.
// It rewrites no syntax, so what tools/browsers has checked is what browsers get.
func minified(name string, source []byte) []byte {
	options := api.TransformOptions{MinifyWhitespace: true, MinifyIdentifiers: true, Charset: api.CharsetUTF8}
	switch {
	case path.Ext(name) == ".css":
		options.Loader = api.LoaderCSS
	case path.Ext(name) != ".js" || name == "device/unstarted.js": // which must stay ES5
		return source
	}
	result := api.Transform(string(source), options)
	if len(result.Errors) > 0 {
		return source // the browser will name the fault, with its line
	}
	return result.Code
}

// Route gives each wanted file a route.
func Route(mux *http.ServeMux, files fs.FS, wanted func(name string) bool) error {
	entrances := map[string]string{"console/index.html": "{$}", "device/index.html": "join"}
	return fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		contentType := contentTypes[path.Ext(name)]
		if err != nil || entry.IsDir() || contentType == "" || strings.HasSuffix(name, ".test.js") || !wanted(name) {
			return err
		}
		route, ok := entrances[name]
		if !ok {
			route = name
		}
		load := sync.OnceValue(func() asset { return newAsset(files, name) })
		mux.HandleFunc("GET /"+route, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", contentType)
			load().serve(w, r)
		})
		return nil
	})
}

func (a asset) serve(w http.ResponseWriter, r *http.Request) {
	h, body := w.Header(), a.plain
	h.Set("Cache-Control", "no-cache") // an upgraded server must not meet yesterday's script
	h.Set("ETag", a.tag)
	h.Set("Vary", "Accept-Encoding")
	if strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
		h.Set("Content-Encoding", "gzip")
		body = a.zipped
	}
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(body))
}
