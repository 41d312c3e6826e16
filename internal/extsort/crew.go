package extsort

// crewSize is the number of buffers that are filled and sorted at once.
const crewSize = 2

// maxBuffer keeps offsets into one buffer within 31 bits.
const maxBuffer = 1 << 30

// crew holds the workers that are idle. A goroutine lives for one job only, so an abandoned
// sort leaks none.
type crew[W any] chan *W

func newCrew[W any](newWorker func() *W) crew[W] {
	c := make(crew[W], crewSize)
	for range crewSize {
		c <- newWorker()
	}
	return c
}

// start runs job in the background, and then counts w as idle again.
func (c crew[W]) start(w *W, job func(*W)) {
	go func() {
		job(w)
		c <- w
	}()
}

// dismiss waits until every worker is idle, and takes them all.
func (c crew[W]) dismiss() []*W {
	workers := make([]*W, crewSize)
	for i := range workers {
		workers[i] = <-c
	}
	return workers
}

// grow makes room for more elements by doubling, which copies far less than append's own steps,
// but by no more than spare elements beyond what is needed.
func grow[T any](s []T, more, spare int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	return append(make([]T, 0, len(s)+more+max(min(len(s), spare), 64)), s...)
}
