package words

import (
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"
)

// folder normalizes words, and keeps its buffers between them.
type folder struct{ front, back []byte }

var caseFolder = cases.Fold() // stateless, so it can be shared

// fold's result is good until the next call.
func (f *folder) fold(word []byte) []byte {
	f.front = norm.NFKD.Append(f.front[:0], word...)
	f.back, _, _ = transform.Append(caseFolder, f.back[:0], f.front) // folding cannot fail
	f.front = norm.NFKD.Append(f.front[:0], f.back...)
	f.back = appendUnaccented(f.back[:0], f.front)
	f.front = norm.NFC.Append(f.front[:0], f.back...)
	return f.front
}

func appendUnaccented(dst, decomposed []byte) []byte {
	afterLatin := false
	for _, r := range string(decomposed) {
		if !unicode.IsMark(r) {
			afterLatin = r < utf8.RuneSelf || unicode.Is(unicode.Latin, r)
		} else if afterLatin || unicode.Is(unicode.Variation_Selector, r) {
			continue
		}
		dst = utf8.AppendRune(dst, plainLetter(r))
	}
	return dst
}

// plainLetter handles the letters whose accents Unicode does not decompose.
func plainLetter(r rune) rune {
	switch r {
	case 'ø':
		return 'o'
	case 'ł':
		return 'l'
	case 'đ':
		return 'd'
	case 'ħ':
		return 'h'
	case 'ı':
		return 'i'
	}
	return r
}
