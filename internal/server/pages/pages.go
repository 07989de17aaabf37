// Package pages serves the built-in pages: bundled, minified and compressed when first asked for.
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

	"antiphase/docs"
	"antiphase/web"
)

// contentTypes is ours because on Windows the system's table can call a script
// text/plain, which browsers refuse to run. Other files are not served.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8",
	".json": "application/json", ".svg": "image/svg+xml", ".png": "image/png",
}

const (
	consolePage = "console/index.html"
	clientPage  = "device/index.html"
)

var entrances = map[string]string{consolePage: "{$}", clientPage: "join"}

type asset struct {
	plain, zipped []byte
	tag           string
	policy        *strings.Replacer // for a page with scripts and styles in it
}

// assets has each file's, for every listener.
var assets = sync.OnceValue(func() map[string]func() (asset, error) {
	all := map[string]func() (asset, error){}
	keep := func(name string, build func() ([]byte, error)) {
		all[name] = sync.OnceValues(func() (asset, error) {
			a, err := newAsset(build())
			if name == clientPage {
				a.policy = allowing(a.plain)
			}
			return a, err
		})
	}
	add := func(name string) { keep(name, func() ([]byte, error) { return built(web.Files, name) }) }
	_ = fs.WalkDir(web.Files, ".", func(name string, _ fs.DirEntry, _ error) error { // they are embedded
		if contentTypes[path.Ext(name)] != "" && !strings.HasSuffix(name, ".test.js") {
			add(name)
		}
		return nil
	})
	add("console/" + sheetsName)
	help, _ := fs.Sub(docs.Files, helpSource)
	_ = fs.WalkDir(help, ".", func(name string, file fs.DirEntry, _ error) error {
		if !file.IsDir() {
			keep("help/"+helpAddress(name), func() ([]byte, error) { return helpFile(help, name) })
		}
		return nil
	})
	return all
})

func newAsset(plain []byte, err error) (asset, error) {
	var zipped bytes.Buffer
	z, _ := gzip.NewWriterLevel(&zipped, gzip.BestCompression)
	_, _ = z.Write(plain)
	_ = z.Close()
	return asset{plain: plain, zipped: zipped.Bytes(), tag: fmt.Sprintf(`W/"%.8x"`, sha256.Sum256(plain))}, err
}

func prepare(name string) {
	go func() { _, _ = assets()[name]() }() // whoever asks for it gets any error
}

// ExpectClient builds the client's page ahead of its first visit.
func ExpectClient() { prepare(clientPage) }

// Route gives each wanted file a route.
func Route(mux *http.ServeMux, wanted func(name string) bool) {
	for name, load := range assets() {
		if !wanted(name) {
			continue
		}
		route, isPage := entrances[name]
		if !isPage {
			route = name
		}
		mux.HandleFunc("GET /"+route, func(w http.ResponseWriter, r *http.Request) {
			if name == consolePage { // its script is built while the page travels
				prepare("console/main.js")
			}
			a, err := load()
			if err != nil {
				http.Error(w, err.Error(), http.StatusInternalServerError)
				return
			}
			w.Header().Set("Content-Type", contentTypes[path.Ext(name)])
			a.serve(w, r)
		})
	}
}

func (a asset) serve(w http.ResponseWriter, r *http.Request) {
	h, body := w.Header(), a.plain
	h.Set("Cache-Control", "no-cache") // an upgraded server must not meet yesterday's script
	h.Set("ETag", a.tag)
	if a.policy != nil {
		h.Set("Content-Security-Policy", a.policy.Replace(h.Get("Content-Security-Policy")))
	}
	h.Set("Vary", "Accept-Encoding")
	if strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
		h.Set("Content-Encoding", "gzip")
		body = a.zipped
	}
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(body))
}
