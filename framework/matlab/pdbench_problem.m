function p = pdbench_problem(link, handle, constants, rhs, run)
%PDBENCH_PROBLEM The counted oracles of min F(X) + R(X) + H(KX). Vectors are columns.
%   run has the lengths primal and dual, and steps_fall, without which step_size changes nothing.
p.constants = constants;
p.rhs = rhs;
p.gradient = pdbench_map(link, 'gradient', handle, run.primal, 0);
p.k = pdbench_map(link, 'k', handle, run.primal, 0);
p.kt = pdbench_map(link, 'kt', handle, run.dual, 0);
p.prox = pdbench_map(link, 'prox', handle, run.primal, 1);
p.dual_prox = pdbench_map(link, 'dual_prox', handle, run.dual, 1);
plain = {'step_size', 'uniform', 'add_work', 'value', 'value_and_gradient', 'hessian', 'linear', 'abs_sums', 'pool_steps', ...
    'majorant', 'restraint', 'row_squares', 'block_count', 'block_lipschitz', 'block_gradient'};
for i = 1:numel(plain)
    oracle = plain{i};
    p.(oracle) = @(varargin) pdbench_ask(link, oracle, handle, varargin{:});
end
if ~run.steps_fall
    p.step_size = @(alpha) alpha;
end
p.factor = @(shift, scale) pdbench_map(link, 'apply', pdbench_ask(link, 'factor', handle, shift, scale), run.dual, 0);
p.loss_prox = @(t) pdbench_map(link, 'apply', pdbench_ask(link, 'loss_prox', handle, t), run.primal, 0);
p.dual_system = @() system_of(link, pdbench_ask(link, 'dual_system', handle));
p.primal_system = @() system_of(link, pdbench_ask(link, 'primal_system', handle));
p.row_blocks = @(count) row_blocks(link, handle, count);
p.equilibrate = @() equilibrate(link, handle, constants, run);
end

function system = system_of(link, handle)
system.factor = @(shift, weights) pdbench_ask(link, 'system_factor', handle, shift, weights);
system.solve = @(v) pdbench_ask(link, 'system_solve', handle, v);
end

function blocks = row_blocks(link, problem, count)
pdbench_send(link, 'row_blocks', {problem, count}, 'row_blocks');
[word, parts] = pdbench_receive(link);
if ~strcmp(word, 'ok')
    error('pdbench:error', '%s', pdbench_text(parts{1}));
end
blocks = struct('rows', {}, 'norm_k2', {}, 'k', {}, 'kt', {}, 'dual_prox', {});
for i = 1:numel(parts{1})
    handle = parts{1}(i);
    blocks(i).rows = parts{2 + i};
    blocks(i).norm_k2 = parts{2}(i);
    blocks(i).k = @(x) pdbench_ask(link, 'block_k', handle, x);
    blocks(i).kt = @(dual) pdbench_ask(link, 'block_kt', handle, dual);
    blocks(i).dual_prox = @(v, t) pdbench_ask(link, 'block_dual_prox', handle, v, t);
end
end

function [scaled, of_x, of_dual] = equilibrate(link, problem, constants, run)
[handle, rhs, of_x, of_dual] = pdbench_ask(link, 'equilibrate', problem);
scaled = pdbench_problem(link, handle, constants, rhs, run);
end
