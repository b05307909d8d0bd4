function m = probe()
% The twin of probe in oracles_test.go: each step calls other oracles, and leaves their answers in the state.
m.name = 'probe';
m.forms = {'lifted', 'stacked', 'direct'};
m.needs = {'blocks', 'convexity'};
m.watched = {'number'};
m.start = @start;
m.step = @step;
m.report = @(p, s) deal(2 * s.x, s.dual);
m.lyapunov = @(p, s, star) star.primal_gap(s.x) + 3 * star.dual_gap(s.dual) + norm(s.x - star.x)^2;
end

function s = start(~, s)
s.k = 0;
s.number = 0;
end

function s = step(p, s)
u = sin((0:numel(s.x) - 1)' + s.k);
v = cos((0:numel(s.dual) - 1)' + s.k);
[a, b] = p.pool_steps(1.5 + u, 1.5 + v);
switch s.k
    case 0
        s.number = p.value(u) + p.constants.mu;
        if p.block_count() > 1
            s.x = p.block_gradient(u, 2);
        end
    case 1
        [s.number, s.x] = p.value_and_gradient(u);
    case 2
        s.number = p.uniform();
        s.x = p.prox(u, a);
        s.dual = p.dual_prox(v, b);
        if p.block_count() > 1
            s.number = s.number + p.block_lipschitz(p.block_count());
        end
    case 3
        [s.dual, s.x] = p.abs_sums();
        p.add_work(17);
    case 4
        s.x = u;
        s.dual = v;
        blocks = p.row_blocks(3);
        for i = 1:numel(blocks)
            s.dual(blocks(i).rows) = blocks(i).dual_prox(blocks(i).k(u), blocks(i).norm_k2);
        end
        blocks = p.row_blocks(2);
        for i = 1:numel(blocks)
            s.x = s.x + blocks(i).kt(s.dual(blocks(i).rows));
        end
    case 5
        system = p.dual_system();
        system.factor(b, a);
        system.factor(b .* b, 1 ./ a);
        prox = p.loss_prox(0.3);
        s.x = prox(u);
        s.dual = system.solve(v);
    case 6
        [scaled, of_x, of_dual] = p.equilibrate();
        s.x = scaled.prox(u, a) + of_x + scaled.kt(v);
        s.dual = scaled.dual_prox(scaled.k(u), 2) + of_dual;
    otherwise
        if p.constants.quadratic
            system = p.primal_system();
            system.factor(a, b);
            system.factor(a .* a, 1 ./ b);
            s.x = system.solve(p.hessian(u) + p.linear() + p.linear());
        end
end
s.k = s.k + 1;
end
