package boolean

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tinct/tinct/internal/fault"
)

// spell writes a node with every parenthesis and quote.
func (n node) spell(terms []Term) string {
	if n.operands == nil {
		term := terms[n.term]
		return `"` + strings.ReplaceAll(term.Text, `"`, `""`) + `"` + map[bool]string{true: "*"}[term.Prefix]
	}
	var parts []string
	for _, operand := range n.operands {
		parts = append(parts, operand.spell(terms))
	}
	return "(" + strings.Join(parts, map[tokenKind]string{tokenOr: " OR ", tokenAnd: " AND ", tokenNot: " NOT ", tokenTerm: " "}[n.operator]) + ")"
}

var parses = map[string]string{
	`a OR b AND c NOT d e`:   `("a" OR ("b" AND ("c" NOT ("d" "e"))))`,
	`a b NOT c NOT d OR e`:   `((("a" "b") NOT "c" NOT "d") OR "e")`,
	`(a OR b)c*`:             `(("a" OR "b") "c"*)`,
	"and\u00a0or\tnot":       `("and" "or" "not")`,
	`"AND" "x""y" * z *`:     `("AND" "x""y"* "z"*)`,
	`((NEAR)) AND (é*)OR ""`: `(("NEAR" AND "é"*) OR "")`,
}

func TestPrecedence(t *testing.T) {
	for query, want := range parses {
		if q, err := Parse(query); err != nil || q.root.spell(q.Terms) != want {
			t.Errorf("%s: got %v, %v", query, q, err)
		}
	}
}

var refusals = map[string]string{
	` `: "empty", `a AND`: "at the end of the query: a term is missing", `OR a`: "column 1,", `é OR OR b`: "column 6,",
	`NOT a`: "column 1, \"NOT a\": NOT stands between", `a AND NOT b`: "column 7,", `a (b`: "column 3, \"(b\": this parenthesis is never closed",
	`a) b`: "column 2,", `()`: "column 2,", `a "b`: "column 3,", `*`: "must follow", `(a)*`: "column 4,", `a**`: "column 3,",
	`da*ta`: "column 3,", `NEAR(a b)`: "NEAR is not", strings.Repeat("(", 100_000): fmt.Sprintf("column %d,", MaxNesting+1),
}

func TestErrorsPointAtThePlace(t *testing.T) {
	for query, want := range refusals {
		if _, err := Parse(query); !errors.Is(err, fault.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %s", query, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, examples := range []map[string]string{parses, refusals} {
		for query := range examples {
			f.Add(query[:min(len(query), 300)])
		}
	}
	f.Fuzz(func(t *testing.T, query string) {
		q, err := Parse(query)
		if err != nil || len(query) > MaxNesting {
			return
		}
		spelled := q.root.spell(q.Terms)
		if again, err := Parse(spelled); err != nil || again.root.spell(again.Terms) != spelled {
			t.Errorf("%q became %q, and then %v", query, spelled, err)
		}
	})
}
