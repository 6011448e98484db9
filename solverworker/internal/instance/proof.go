package instance

// Proof is what is known of the optimum.
type Proof struct {
	// Best is the best solution so far, or nil.
	Best *Solution
	// Infeasible is set once it is proven that there is none.
	Infeasible bool
	// Floor bounds each level from below, among the solutions that are optimal
	// on all the levels before it.
	Floor Score
}

// Offer keeps s if it beats the best so far, and reports whether it does.
func (p *Proof) Offer(s *Solution) bool {
	if s == nil || p.Best != nil && s.Score.Compare(p.Best.Score, Levels) >= 0 {
		return false
	}
	p.Best = s
	return true
}

// Raise lifts the floor of one level.
func (p *Proof) Raise(l Level, floor int64) { p.Floor[l] = max(p.Floor[l], floor) }

// Open returns the first level on which Best is not proven optimal.
func (p *Proof) Open() Level {
	l := Unserved
	for p.Best != nil && l < Levels && p.Best.Score[l] == p.Floor[l] {
		l++
	}
	return l
}

// Settled reports whether there is nothing left to find on the first depth levels.
func (p *Proof) Settled(depth Level) bool { return p.Infeasible || p.Open() >= depth }
