package main

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/boolean"
	"github.com/tinct/tinct/internal/wordquery"
	"github.com/tinct/tinct/internal/words"
)

// wordNotes reads a query as the index did, to say where a term was not one word.
type wordNotes struct {
	reader wordquery.Reader
	query  boolean.Query
}

func wordRules(info engine.Info) words.Rules {
	return words.Rules{Version: info.WordRules, Chars: info.WordChars}
}

func (n *wordNotes) ofPrefix(info engine.Info, prefix []byte) string {
	return n.note(info, func() error { return n.reader.Key(&n.query, prefix, true) })
}

func (n *wordNotes) ofSearch(info engine.Info, text string) string {
	return n.note(info, func() error { return n.reader.Search(&n.query, text) })
}

func (n *wordNotes) note(info engine.Info, read func() error) string {
	if info.Kind != "text" {
		return ""
	}
	n.reader.Start(wordRules(info))
	if read() != nil {
		return "" // the index has reported it
	}
	return n.reader.Note()
}

func completionNote(info engine.Info, prefix []byte) string {
	if info.Kind != "text" || len(prefix) == 0 {
		return ""
	}
	switch reading := words.NewSplitter(wordRules(info)).Read(prefix); {
	case !reading.EndsInWord:
		return fmt.Sprintf("%.80q does not end in a word, so there is none to complete", prefix)
	case reading.Words > 1:
		return fmt.Sprintf("%.80q is several words, and only the last is completed", prefix)
	}
	return ""
}

// operatorNote points out a term that may have been meant as AND, OR or NOT.
func operatorNote(query string) string {
	terms := strings.FieldsFunc(query, func(r rune) bool { return unicode.IsSpace(r) || r == '(' || r == ')' })
	for _, term := range terms {
		upper := strings.ToUpper(term)
		if len(terms) > 1 && term != upper && (upper == "AND" || upper == "OR" || upper == "NOT") {
			return fmt.Sprintf("%q is searched for as a word; the operator is %s, in capitals", term, upper)
		}
	}
	return ""
}

func joinNotes(first, second string) string {
	if first == "" || second == "" {
		return first + second
	}
	return first + "; " + second
}

// addNote does nothing with an empty note.
func (a *answer) addNote(note string) {
	if note == "" {
		return
	}
	a.members = fmt.Appendf(a.members, `"note":%s,`, appendJSONString(nil, []byte(note)))
	if a.remark != "" {
		a.remark += "; "
	}
	a.remark += "note: " + note
}
