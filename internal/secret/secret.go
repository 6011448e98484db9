// Package secret reads and writes files that only their owner may read.
package secret

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/lightpact/lightpact/internal/input/source"
)

// Check fails if the file is missing, or if anyone but its owner may use it.
func Check(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	// Windows keeps access in lists that the mode does not show.
	if mode := info.Mode().Perm(); runtime.GOOS != "windows" && mode&0o077 != 0 {
		return fmt.Errorf("%s holds a secret, but is open to other users (mode %04o); run chmod 600 on it", path, mode)
	}
	return nil
}

// Read returns the one word in a token's or a password's file, however an editor saved it.
func Read(path string) (string, error) {
	if err := Check(path); err != nil {
		return "", err
	}
	file, err := source.Read(path)
	if err != nil {
		return "", err
	}
	// The reader's own message could quote the secret.
	text, err := file.Text(source.Options{})
	words := strings.Fields(string(text))
	if err != nil || len(words) != 1 {
		return "", fmt.Errorf("%s should hold one token or password, and nothing else", path)
	}
	return words[0], nil
}

// Write leaves the whole new file at path, or what was there before.
func Write(path string, data []byte) error {
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(data)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}
