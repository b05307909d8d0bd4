function m = balpa()
% BALPA in the Matlab language, as an example of p.factor.
m.name = 'balpa-m';
m.title = 'BALPA (Matlab)';
m.parameters = {'alpha', 'primal step', '1/L'; 'gamma', 'dual step', '1e9/(alpha*|K|^2)'};
m.forms = {'lifted', 'direct'};
m.proved = {'sgd', 'saga', 'lsvrg'};
m.factors = true;
m.steps = @steps;
m.converges = @(c, params) params.alpha < c.max_alpha && params.gamma > 0;
m.region = @(c, s, t) struct('alpha', c.alpha_at(s), 'gamma', 10^(12 * t - 3) / (c.alpha_at(s) * c.norm_k2));
m.start = @start;
m.step = @step;
m.distance = @distance;
m.carried = {'pull'};
m.reflection = @(p, s) 2 - s.params.alpha * p.constants.lipschitz / 2;
end

function params = steps(c, params)
if ~isfield(params, 'alpha')
    params.alpha = c.alpha;
end
if ~isfield(params, 'gamma')
    params.gamma = 1e9 / (params.alpha * c.norm_k2);
end
end

function s = start(p, s)
s.solve = p.factor(1 / s.params.gamma, s.params.alpha);
s.pull = p.kt(s.dual);
end

function s = step(p, s)
alpha = p.step_size(s.params.alpha);
xbar = p.prox(s.x - alpha * (p.gradient(s.x) + s.pull), alpha);
s.dual = s.dual + s.solve(p.k(xbar) - p.rhs);
pull = p.kt(s.dual);
s.x = xbar + alpha * (s.pull - pull);
s.pull = pull;
end

function squared = distance(p, s, x, dual)
pull = p.kt(dual);
squared = x' * x / s.params.alpha + dual' * dual / s.params.gamma + s.params.alpha * (pull' * pull);
end
