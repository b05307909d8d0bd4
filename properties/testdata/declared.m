function m = declared()
% AFBA with every declaration. Under OVERSTATED each claims too much.
overstated = ~isempty(getenv('OVERSTATED'));
m.name = 'declared';
m.parameters = {'alpha'; 'beta'; 'share'};
m.rate = {1 + 2 * overstated, 'averaged'};
m.ranges = {'share', 0.1, 1};
m.same_as = 'afba';
m.twin_params = @(c, params) struct('alpha', params.alpha, 'beta', params.beta / (1 + overstated));
m.translate = @(p, s) deal(s.x, s.dual);
m.lyapunov = @(p, s, star) norm(s.x - star.x)^2 / s.params.alpha + ~overstated * norm(s.dual - star.dual)^2 / s.params.beta;
m.decrease = @(p, s, x, dual) (1 / s.params.alpha - p.constants.lipschitz / 2) * norm(x + s.params.alpha * p.kt(dual))^2 * (1 + 9 * overstated);
m.steps = @steps;
m.step = @step;
end

function params = steps(c, params)
defaults = struct('alpha', c.alpha, 'share', 1);
for name = fieldnames(params)'
    defaults.(name{1}) = params.(name{1});
end
params = defaults;
params.beta = 0.99 * params.share / (params.alpha * c.norm_k2);
end

function s = step(p, s)
alpha = p.step_size(s.params.alpha);
xbar = p.prox(s.x - alpha * (p.gradient(s.x) + p.kt(s.dual)), alpha);
last = s.dual;
s.dual = p.dual_prox(s.dual + s.params.beta * p.k(xbar), s.params.beta);
s.x = xbar + alpha * p.kt(last - s.dual);
end
