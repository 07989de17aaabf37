package main

import (
	"bytes"
	"compress/gzip"
	"os"
	"os/exec"
	"path/filepath"
)

const debRecipe = "packaging/release/nfpm.yaml"

// writeDeb changes the staged folder, so it comes after the archive.
func (b *build) writeDeb(path, folder string, t target, maintainer string) error {
	if b.nfpm == "" {
		b.nfpm = filepath.Join(b.scratch, host.executable("nfpm"))
		if err := b.compile(host, "tools", "github.com/goreleaser/nfpm/v2/cmd/nfpm", b.nfpm); err != nil {
			return err
		}
	}
	if err := compressEach(filepath.Join(folder, "man")); err != nil {
		return err
	}
	_, err := b.run(exec.Command(b.nfpm, "package", "--config", debRecipe, "--packager", "deb", "--target", path),
		"STAGE="+filepath.ToSlash(folder), "VERSION="+b.version, "ARCH="+t.deb, "MAINTAINER="+maintainer)
	return err
}

// compressEach puts a .gz beside each file, which is how Debian keeps man pages.
func compressEach(folder string) error {
	files, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	for _, file := range files {
		path := filepath.Join(folder, file.Name())
		content, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		var packed bytes.Buffer
		squeezer, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression) // the level is valid
		_, err = squeezer.Write(content)
		if err := finish(path+".gz", &packed, err, squeezer); err != nil {
			return err
		}
	}
	return nil
}
