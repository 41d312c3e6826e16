package input

import (
	"github.com/tinct/tinct/engine"
	"github.com/tinct/tinct/internal/endpoint"
	"github.com/tinct/tinct/internal/timetext"
)

// ParseEndpoint reads a value of a type, inf or -inf. The type is int, float or time.
func ParseEndpoint(text string, valueType engine.KeyType, format *timetext.Format) (endpoint.Endpoint, error) {
	switch valueType {
	case engine.TypeFloat:
		value, err := endpoint.ParseFloat(text)
		return endpoint.At(engine.FloatCoord(value)), err
	case engine.TypeTime:
		return endpoint.ParseTime(text, format)
	default:
		return endpoint.ParseInt(text)
	}
}

// TypeOfIntKey says how to read an endpoint among integer keys, which may have been written as times.
func TypeOfIntKey(text string, format *timetext.Format) engine.KeyType {
	if format.IsSet() || looksLikeTime([]byte(text)) {
		return engine.TypeTime
	}
	return engine.TypeInt
}
