import torch
from helpers import ENGLISH

from onoma.language.profile import load_profile
from onoma.neural.vocabulary import Vocabulary
from onoma.training.network.export import carried_over
from onoma.training.network.optimizers import Float32Muon


def test_new_tokens_start_near_their_likes():
    torch.manual_seed(0)
    stored = Vocabulary.train(["بمbmaou"], [], [load_profile("ar"), ENGLISH])
    wanted = Vocabulary.train(["бм马b"], [], [load_profile("ru"), ENGLISH])
    embeddings = torch.randn(len(stored.tokens), 256)
    carried = carried_over(embeddings, stored, wanted)

    def nearest(token, count=1):
        likeness = torch.cosine_similarity(carried[wanted.ids[token]], embeddings)
        return {stored.tokens[number] for number in likeness.topk(count).indices}

    assert torch.equal(carried[wanted.ids["b"]], embeddings[stored.ids["b"]])
    assert (nearest("б"), nearest("м"), nearest("马", 2)) == ({"ب"}, {"م"}, {"m", "a"})
    assert nearest("<key:ru>", 2) == {"<key:ar>", "<key:en>"}


def test_muon_in_float32_takes_the_same_steps():
    moved = []
    for kind in (torch.optim.Muon, Float32Muon):
        torch.manual_seed(0)
        matrices = [torch.nn.Parameter(torch.ones(size)) for size in [(8, 24), (24, 8), (8, 24)]]
        optimizer = kind(matrices, lr=0.1, weight_decay=0.1, adjust_lr_fn="match_rms_adamw")
        for _ in range(3):
            for matrix in matrices:
                matrix.grad = torch.randn_like(matrix)
            optimizer.step()
        moved.append(torch.cat([matrix.detach().flatten() - 1 for matrix in matrices]))
    assert (moved[0] - moved[1]).norm() < 0.05 * moved[0].norm()
