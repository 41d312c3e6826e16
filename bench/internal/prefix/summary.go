package prefix

import (
	"slices"
	"time"

	"github.com/tinct/tinct/bench/internal/text"
)

// A metric reads one number from a sample.
type metric func(text.Sample) float64

func elapsed(s text.Sample) float64  { return microseconds(s.Elapsed) }
func floor(s text.Sample) float64    { return microseconds(s.Device.Floor) }
func blocks(s text.Sample) float64   { return float64(s.Device.Blocks) }
func requests(s text.Sample) float64 { return float64(s.Device.Requests) }
func rounds(s text.Sample) float64   { return float64(s.Device.Rounds) }

func microseconds(d time.Duration) float64 { return float64(d) / float64(time.Microsecond) }

// perQuery reduces each query's repeats to one number.
func (m measurement) perQuery(read metric, reduce func([]float64) float64) []float64 {
	values := make([]float64, len(m.samples))
	for i, repeats := range m.samples {
		readings := make([]float64, len(repeats))
		for j, sample := range repeats {
			readings[j] = read(sample)
		}
		values[i] = reduce(readings)
	}
	return values
}

// perLength reduces the values of the queries of each length to one number.
func (w workload) perLength(values []float64, reduce func([]float64) float64) []float64 {
	reduced := make([]float64, len(lengths))
	for i, length := range lengths {
		var group []float64
		for j, query := range w.queries {
			if len(query.Prefix) == length {
				group = append(group, values[j])
			}
		}
		reduced[i] = reduce(group)
	}
	return reduced
}

// typical is, for each length, the mean over the prefixes of each one's median. The median drops a
// repeat that was interrupted; the mean keeps the prefixes that are really expensive.
func (w workload) typical(m measurement, read metric) []float64 {
	return w.perLength(m.perQuery(read, median), mean)
}

func (w workload) worst(m measurement, read metric) []float64 {
	return w.perLength(m.perQuery(read, slices.Max), slices.Max)
}

func mean(values []float64) float64 {
	var sum float64
	for _, value := range values {
		sum += value
	}
	return sum / float64(len(values))
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func quotients(dividends, divisors []float64) []float64 {
	result := make([]float64, len(dividends))
	for i := range result {
		result[i] = dividends[i] / divisors[i]
	}
	return result
}
