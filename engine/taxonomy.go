package engine

type Taxonomy struct{}
