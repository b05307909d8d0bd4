package gradient

// stream is SplitMix64, which is short enough for a plugin in any language to repeat.
type stream uint64

func (s *stream) next() uint64 {
	*s += 0x9e3779b97f4a7c15
	z := uint64(*s)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

func (s *stream) below(n int) int { return int(s.next() % uint64(n)) }

// newStream returns the index-th of the streams that a seed gives.
func newStream(seed uint64, index int) *stream {
	s := stream(seed)
	s = stream(s.next() + uint64(index))
	return new(stream(s.next()))
}

// NewUniform returns a plugin's own draws from [0, 1). Its stream's index is negative, and so apart from every estimator's.
func NewUniform(seed uint64, agent int) func() float64 {
	s := newStream(seed, -1-agent)
	return func() float64 { return float64(s.next()>>11) * 0x1p-53 }
}

// Sampler is an estimator's source of randomness.
type Sampler interface {
	// Block draws a block.
	Block() int
	// Chance is true with probability batch/blocks.
	Chance(batch int) bool
}

// sampler keeps its coin apart from its blocks, so that every estimator sees the same blocks.
type sampler struct {
	blocks, coin *stream
	count        int
	order        []int // of the current pass; nil when sampling with replacement
	used         int
}

// NewSampler returns the draws of one seed for one agent, which is 0 on a single machine.
func NewSampler(seed uint64, agent, blocks int, reshuffle bool) Sampler {
	s := &sampler{blocks: newStream(seed, 2*agent), coin: newStream(seed, 2*agent+1), count: blocks}
	for i := 0; reshuffle && i < blocks; i++ {
		s.order = append(s.order, i)
	}
	return s
}

func (s *sampler) Block() int {
	if s.order == nil {
		return s.blocks.below(s.count)
	}
	i := s.used % s.count
	j := i + s.blocks.below(s.count-i)
	s.order[i], s.order[j] = s.order[j], s.order[i]
	s.used++
	return s.order[i]
}

func (s *sampler) Chance(batch int) bool { return s.coin.below(s.count) < batch }
