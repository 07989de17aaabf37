package pages

import (
	"crypto/sha256"
	"encoding/base64"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
)

func TestEveryFileBuildsAndAPageNeedsOneScriptAndOneSheet(t *testing.T) {
	for name, load := range assets() {
		a, err := load()
		switch text := string(a.plain); {
		case err != nil:
			t.Errorf("%s: %v", name, err)
		case name == clientPage && (regexp.MustCompile(`<script[^>]* src=|<link rel="stylesheet"`).MatchString(text) || strings.Contains(text, "<!--")):
			t.Errorf("%s is not whole, or has what can keep a script from ending", name)
		case name == consolePage && strings.Count(text, `rel="stylesheet"`) != 1:
			t.Errorf("%s does not have one sheet", name)
		case entryPoint.MatchString(name) && regexp.MustCompile(`(from|import)"\.`).MatchString(text):
			t.Errorf("%s still imports", name)
		}
	}
}

func TestSheetsKeepTheirOrderAndAFaultIsNamed(t *testing.T) {
	files := fstest.MapFS{
		"a/index.html": {Data: []byte(`<link rel="stylesheet" href="z.css" /> <link rel="stylesheet" href="a/b.css">`)},
		"z.css":        {Data: []byte("p { top: 1px }")}, "a/b.css": {Data: []byte("p { top: 2px }")},
		"a/main.js": {Data: []byte(`import "../gone.js";`)},
	}
	if sheet, err := built(files, "a/all.css"); string(sheet) != "p{top:1px}p{top:2px}\n" {
		t.Errorf("%s, %v", sheet, err)
	}
	if _, err := built(files, "a/main.js"); err == nil || !strings.Contains(err.Error(), "gone.js") {
		t.Error(err)
	}
}

func TestAWholePageIsAllowedItsOwnScriptsAndSheetOnly(t *testing.T) {
	files := fstest.MapFS{
		clientPage: {Data: []byte(`<link rel="stylesheet" href="a.css"><script src="old.js"></script><script type="module" src="device/main.js"></script><p></body>`)},
		"a.css":    {Data: []byte("p { top: 1px }")}, "old.js": {Data: []byte("old();\r\n")}, iconName: {},
		"device/main.js": {Data: []byte(`fetch(new URL("../api", import.meta.url), "</script>");`)},
	}
	page, err := built(files, clientPage)
	const module = `const entryPointURL=new URL("device/main.js",location.href).href;` + "\n" + `fetch(new URL("../api",entryPointURL),"<\/script>");` + "\n"
	if want := "<style>p{top:1px}\n</style><script>old();\r\n</script><p><script type=\"module\">" + module + "</script></body>"; string(page) != want {
		t.Errorf("%s, %v", page, err)
	}
	hash := func(text string) string {
		sum := sha256.Sum256([]byte(text))
		return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "' "
	}
	want := "script-src " + hash("old();\n") + hash(module) + "'self'; style-src " + hash("p{top:1px}\n") + "'self'"
	if policy := allowing(page).Replace("script-src 'self'; style-src 'self'"); policy != want {
		t.Error(policy)
	}
}
