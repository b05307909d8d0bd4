package results

import (
	"fmt"
	"maps"
	"slices"
)

// contents returns names for what a problem is, whatever it is called. The first releases saved no Content.
func (p *Problem) contents() []string {
	params := maps.Clone(p.Params)
	delete(params, "name")
	unnamed := Hash(p.Kind, params, p.Seed, p.Data)
	if p.Content == "" {
		return []string{unnamed}
	}
	return []string{unnamed, p.Content}
}

// foldRenamed counts once a problem that has been saved under several names. The name in the latest plan stays, and takes
// over the runs that it lacks. Problems of one plan stay apart, since a suite may mean to have both.
func (l *Loaded) foldRenamed() {
	byAge := slices.Clone(l.Problems)
	slices.SortStableFunc(byAge, func(a, b *Problem) int { return l.planOf[b.ID] - l.planOf[a.ID] })
	holders, renamed := map[string]*Problem{}, map[string]string{}
	for _, p := range byAge {
		for _, content := range p.contents() {
			holder := holders[content]
			if holder == nil {
				holders[content] = p
			} else if holder != p && renamed[holder.ID] == "" && (l.planOf[holder.ID] != l.planOf[p.ID] || l.planOf[p.ID] == 0) {
				renamed[p.ID] = holder.ID
				holder.adopt(p)
			}
		}
	}
	if len(renamed) == 0 {
		return
	}
	row := func(id Identity) Identity {
		id.Slot, id.Key = "", ""
		return id
	}
	taken := map[Identity]bool{}
	for _, r := range l.Runs {
		taken[row(r.Identity)] = true
	}
	for _, id := range l.Missing { // a run that is planned anew is not stood in for, since its plugin may have changed
		taken[row(id)] = true
	}
	l.Runs = slices.DeleteFunc(l.Runs, func(r *Run) bool {
		if renamed[r.Problem] == "" {
			return false
		}
		r.Problem = renamed[r.Problem]
		twice := taken[row(r.Identity)]
		taken[row(r.Identity)] = true
		return twice
	})
	l.Missing = slices.DeleteFunc(l.Missing, func(id Identity) bool { return renamed[id.Problem] != "" })
	l.Problems = slices.DeleteFunc(l.Problems, func(p *Problem) bool { return renamed[p.ID] != "" })
	l.Notes = append(l.Notes, fmt.Sprintf("%d problems were also saved under other names, and count once", len(renamed)))
}

// adopt takes the reference of the same problem under another name, if it has none yet.
func (p *Problem) adopt(other *Problem) {
	if p.Metric == "" && other.Metric != "" {
		own := *p
		*p = *other
		p.ID, p.Params, p.Content = own.ID, own.Params, own.Content
	}
}
