package store

import (
	"bufio"
	"errors"
	"io"
	"os"
	"path/filepath"
)

// staged is a file that is written and synced, but not yet under its own name.
type staged string

const stagedSuffix = ".partial"

// stage writes a file that only its owner can read, since logs and keys are private.
func stage(path string, write func(io.Writer) error) (staged, error) {
	file, err := os.OpenFile(path+stagedSuffix, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return "", err
	}
	buffered := bufio.NewWriterSize(file, 1<<16)
	if err = write(buffered); err == nil {
		err = buffered.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err != nil {
		staged(path).discard()
		return "", err
	}
	return staged(path), nil
}

func (s staged) commit() error {
	if err := os.Rename(string(s)+stagedSuffix, string(s)); err != nil {
		return err
	}
	syncDir(filepath.Dir(string(s)))
	return nil
}

func (s staged) discard() { _ = os.Remove(string(s) + stagedSuffix) }

// writeFile leaves the whole new file at path, or what was there before.
func writeFile(path string, write func(io.Writer) error) error {
	file, err := stage(path, write)
	if err != nil {
		return err
	}
	return file.commit()
}

// syncDir makes a rename last through a power cut, on the systems that can.
func syncDir(dir string) {
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
}
