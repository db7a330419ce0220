package trace

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// WriteWhole writes a file whole or not at all: if it fails, or the program is
// killed, what was at path is still there. A symbolic link is followed, and a
// device or a pipe is simply written to.
func WriteWhole(path string, data []byte) error {
	return StreamWhole(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// StreamWhole is [WriteWhole] for contents that are written piece by piece.
func StreamWhole(path string, write func(io.Writer) error) error {
	return fileError("write", path, replace(path, write))
}

func replace(path string, write func(io.Writer) error) error {
	target, f, err := beside(path)
	if err != nil {
		return err
	}
	if f == nil {
		return appendTo(path, write)
	}

	// The file is closed even if writing fails.
	err = cmp.Or(write(f), f.Sync(), f.Close())
	if err == nil {
		err = os.Rename(f.Name(), target)
	}
	if err != nil {
		os.Remove(f.Name())
	}
	return err
}

// Writable returns the error that [WriteWhole] would, as far as that can be told
// beforehand, and changes nothing. Ask before a long search.
func Writable(path string) error {
	_, f, err := beside(path)
	if f != nil {
		err = cmp.Or(f.Close(), os.Remove(f.Name()))
	}
	return fileError("write", path, err)
}

// beside creates an empty file that can be renamed to the file that path leads
// to. It creates none if that is a device or a pipe.
func beside(path string) (target string, _ *os.File, err error) {
	if path == "" {
		return "", nil, errors.New("the name is empty")
	}

	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		target = path
	case err != nil:
		return "", nil, err
	case old.IsDir():
		return "", nil, errors.New("it is a directory")
	case !old.Mode().IsRegular() || isStandardStream(old):
		return "", nil, nil
	case old.Mode().Perm()&0o222 == 0:
		return "", nil, errors.New("it is read-only")
	default:
		target, err = filepath.EvalSymlinks(path)
		if err != nil {
			return "", nil, err
		}
	}

	name := filepath.Join(filepath.Dir(target), fmt.Sprintf(".upon-%x.tmp", rand.Uint64()))
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil, errors.New("its directory does not exist")
	}
	if err == nil && old != nil {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	return target, f, err
}

// isStandardStream reports whether the program's output is redirected to the
// file, which must then not be replaced.
func isStandardStream(file fs.FileInfo) bool {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(info, file) {
			return true
		}
	}
	return false
}

func appendTo(path string, write func(io.Writer) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return cmp.Or(write(f), f.Close())
}

// fileError names the user's file once, and never a temporary one.
func fileError(verb, path string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	} else if inner, ok := errors.AsType[*os.LinkError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot %s %q: %w", verb, path, err)
}
