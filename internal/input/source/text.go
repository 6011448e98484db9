package source

import (
	"bytes"
	"cmp"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/lightpact/lightpact/internal/base/english"
)

const byteOrderMark = "\ufeff"

// Text returns the file as UTF-8, with no byte-order mark and with \n ending
// each line. Unicode is recognised whatever the options say, so one flag can
// serve files of which only some need it. Other text is read in o.Encoding, or
// as its XML declaration says, or in the one code page that it plainly fits.
func (f File) Text(o Options) ([]byte, error) {
	if len(f.Data) > MaxBytes {
		return nil, tooLarge(f.Name)
	}
	enc, err := f.encoding(o)
	if err != nil {
		return nil, err
	}
	text := f.Data
	if enc != nil {
		text, err = enc.NewDecoder().Bytes(text)
		if err != nil {
			return nil, f.Start().Errorf("cannot be decoded: %v; name its encoding with --encoding", err)
		}
	}
	text = bytes.TrimLeft(text, byteOrderMark)
	if bytes.IndexByte(text, '\r') >= 0 {
		for _, ending := range []string{"\r\r\n", "\r\n", "\r"} {
			text = bytes.ReplaceAll(text, []byte(ending), []byte("\n"))
		}
	}
	// DOS tools end a file with Ctrl-Z.
	text = stripCodeFence(bytes.TrimSuffix(text, []byte("\x1a")))
	if nul := bytes.IndexByte(text, 0); nul >= 0 {
		return nil, cmp.Or(f.CheckFormat(), f.lineOf(text, nul).Errorf(
			"has a NUL byte, so it is not plain text; remove the byte, or unpack the file if it is compressed"))
	}
	if enc != nil || !utf8.Valid(text) {
		if bad := bytes.IndexRune(text, utf8.RuneError); bad >= 0 {
			return nil, f.lineOf(text, bad).Errorf(
				"has bytes that do not fit its encoding; name the right one with --encoding, or save it as UTF-8")
		}
	}
	return text, nil
}

// stripCodeFence drops the code fence round text that was copied from a chat or a
// page, and keeps the line numbers.
func stripCodeFence(text []byte) []byte {
	fence := []byte("```")
	body, closed := bytes.CutSuffix(bytes.TrimSpace(text), fence)
	if end := bytes.IndexByte(body, '\n'); closed && end > 0 && bytes.HasPrefix(text, fence) {
		return body[end:]
	}
	return text
}

func (f File) lineOf(data []byte, offset int) Place {
	return Place{File: f.Name, Line: 1 + bytes.Count(data[:offset], []byte("\n"))}
}

var declaration = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)["']`)
})

// encoding returns nil for UTF-8, and for what is not text at all.
func (f File) encoding(o Options) (encoding.Encoding, error) {
	var named encoding.Encoding
	if o.Encoding != "" {
		named = lookUp(o.Encoding)
		if named == nil {
			return nil, f.Start().Errorf("--encoding %s is unknown; "+
				"use a name such as shift_jis, windows-1252 or utf-8", english.Quote(o.Encoding))
		}
	}
	if wide := wideEncoding(f.Data); wide != nil {
		return wide, nil
	}
	if utf8.Valid(f.Data) || bytes.HasPrefix(f.Data, []byte(byteOrderMark)) || bytes.IndexByte(f.Data, 0) >= 0 {
		return nil, nil
	}
	if named != nil {
		return named, nil
	}
	if m := declaration().FindSubmatch(f.Data); m != nil && !bytes.HasPrefix(bytes.ToLower(m[1]), []byte("utf")) {
		if declared := lookUp(string(m[1])); declared != nil {
			return declared, nil
		}
	}
	at := f.lineOf(f.Data, bytes.IndexRune(f.Data, utf8.RuneError))
	name := guessCodePage(f.Data)
	if name == "" {
		return nil, at.Errorf("is not UTF-8, and its encoding is ambiguous; " +
			"name it with --encoding, such as shift_jis or windows-1252, or save it as UTF-8")
	}
	o.Notef(at, "is not UTF-8; read as %s (--encoding names another)", name)
	return lookUp(name), nil
}

func lookUp(name string) encoding.Encoding {
	name = strings.ToLower(name)
	if name == "cp932" {
		name = "shift_jis"
	}
	for _, spelling := range []string{name, strings.ReplaceAll(name, "_", "-"), strings.ReplaceAll(name, "-", "")} {
		if enc, err := htmlindex.Get(spelling); err == nil {
			return enc
		}
	}
	return nil
}

// wideEncoding recognises UTF-32 and UTF-16 by their marks, and unmarked UTF-16
// by the zero bytes in its ASCII characters.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	head := data[:min(len(data), 512)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(head)/8 && zeros[side] > 8*zeros[1-side] }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}
