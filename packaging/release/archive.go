package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// walk visits a staged folder's files, under names that begin with the folder's
// own. The modes owe nothing to this machine's umask or file system.
func walk(folder string, visit func(name string, mode fs.FileMode, content []byte) error) error {
	parent := os.DirFS(filepath.Dir(folder))
	return fs.WalkDir(parent, filepath.Base(folder), func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(parent, name)
		if err != nil {
			return err
		}
		if strings.TrimSuffix(entry.Name(), ".exe") == "antiphase" {
			return visit(name, 0o755, content)
		}
		return visit(name, 0o644, content)
	})
}

func writeTarGz(path, folder string, date time.Time) error {
	var packed bytes.Buffer
	squeezer := gzip.NewWriter(&packed)
	archive := tar.NewWriter(squeezer)
	err := walk(folder, func(name string, mode fs.FileMode, content []byte) error {
		err := archive.WriteHeader(&tar.Header{Name: name, Mode: int64(mode), Size: int64(len(content)), ModTime: date})
		if err == nil {
			_, err = archive.Write(content)
		}
		return err
	})
	return finish(path, &packed, err, archive, squeezer)
}

func writeZip(path, folder string, date time.Time) error {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	err := walk(folder, func(name string, mode fs.FileMode, content []byte) error {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: date}
		header.SetMode(mode)
		file, err := archive.CreateHeader(header)
		if err == nil {
			_, err = file.Write(content)
		}
		return err
	})
	return finish(path, &packed, err, archive)
}

// finish closes the writers from the inside out, and saves the result only if all went well.
func finish(path string, packed *bytes.Buffer, err error, writers ...io.Closer) error {
	for _, w := range writers {
		err = errors.Join(err, w.Close())
	}
	if err != nil {
		return err
	}
	return os.WriteFile(path, packed.Bytes(), 0o644)
}
