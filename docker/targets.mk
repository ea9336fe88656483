# Included by the Makefile, which exports CORPUS, OUT and the other paths.

DOCKER ?= docker
IMAGE ?= lexspark:local
export DOCKER DOCKER_FLAGS IMAGE

docker-image: ## Build the image; BASE names another base image
	$(DOCKER) build --file docker/Dockerfile --tag $(IMAGE) $(if $(BASE),--build-arg BASE=$(BASE)) .

docker-demo: docker-image ## The demo in the image, into runs/demo-docker or OUT
	@docker/run demo --out $(if $(filter runs/default,$(OUT)),runs/demo-docker,"$$OUT") \
		$(call flag,benchmarks,BENCHMARKS) $(foreach one,$(SET),--set '$(one)')

docker-run: docker-image ## Every stage in the image, from CORPUS to the report in OUT
	@docker/run run $(FLAGS) $(call flag,master,MASTER)
