// Package engine builds and queries tinct indexes: static files that report the distinct colors
// (documents, or any other ids) of a prefix in O(1 + k/B) device reads for k results.
//
// Make a file with a [TextBuilder] or a [PairBuilder], then [Open] it and ask. Every query also
// returns [Stats]: the blocks it read, beside the proven bound for an answer of its size.
//
// Nothing here panics, prints or exits. Each error matches one of the Err values under
// [errors.Is], or is the context's own.
package engine
